"""The site on a catalogue of the first release, behind a rule, and with wrong settings."""

import shutil

import birat
from storage import FIRST_RELEASE, datasette


def test_every_record_of_the_first_release_has_a_page(tmp_path):
    old = shutil.copy(FIRST_RELEASE, tmp_path / "old.db")
    with datasette(old) as get:
        for record in birat.list_records(db=old):
            response = get(f"/map/{record.label}")
            assert response.status_code == 200
            on_line = record.q is None and record.fit_status == "confirmed"
            assert ('id="line-warning"' in response.text) == on_line, record.label


def test_a_rule_on_a_table_closes_the_new_pages_too(stocked):
    rules = {"catalogue": {"tables": {"map_tags": {"allow": {"id": "owner"}}}}}
    paths = ("/browse", "/browse?format=csv", "/collection/atlas", "/collection/census", "/about")
    with datasette(stocked, metadata={"databases": rules}) as get:
        assert {get(path).status_code for path in paths} == {403}
        assert get("/browse", "owner").status_code == 200


def test_wrong_settings_are_named(stocked):
    with datasette(stocked, metadata={"plugins": {"birat": {"authors": [7]}}}) as get:
        response = get("/about")
    assert (response.status_code, "an author's name must be text" in response.text) == (500, True)
