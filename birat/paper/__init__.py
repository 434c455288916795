"""The results of Anglès d'Auriac, Maillard and Viallet (2006), printed and recomputed."""
