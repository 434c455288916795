"""A record's facts are assembled once, and each medium shows them."""

import asyncio

from datasette.app import Datasette

import birat
from birat.display import facts


def in_each_medium(cli, label):
    async def page():
        site = Datasette(["catalogue.db"])
        await site.invoke_startup()
        return (await site.client.get(f"/map/{label}")).text

    return cli("show", label).out, birat.show(label)._repr_html_(), asyncio.run(page())


def test_a_new_fact_is_one_addition(cli, stocked, monkeypatch):
    added = facts.Fact("genus", "genus of the fibre", "g < 2", "counted twice")
    monkeypatch.setattr(facts, "fit_facts", lambda record: [added])
    terminal, notebook, page = in_each_medium(cli, "CS.7")
    assert "  genus of the fibre g < 2\n" + " " * 21 + "counted twice\n" in terminal
    assert "g &lt; 2<br><small>counted twice</small>" in notebook
    assert "<dt>Genus of the fibre</dt>" in page and '<dd id="genus"><div>g &lt; 2</div>' in page


def test_a_proved_lambda_is_shown_without_degrees(cli):
    birat.compute_map("y, x*y", "x,y", method="height", iterations=4)
    (record,) = birat.list_records()
    assert record.degrees is None
    assert all("1.6180339887" in shown for shown in in_each_medium(cli, record.label))
