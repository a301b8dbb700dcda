"""Confirming the columns."""

from types import SimpleNamespace

from floor2door.tables import check_dataset, read_dataset
from floor2door.tables.setup.progress import Review
from pages.parts.data import columns, flow


def test_confirmed_columns_are_done_at_once(tmp_path, monkeypatch):
    monkeypatch.setenv("FLOOR2DOOR_HOME", str(tmp_path))
    dataset = read_dataset({"tischlerei.csv": b"Auftrag;Artikel;Menge\nA1;Fenster;2\nA2;Tisch;3"})
    space = SimpleNamespace(
        dataset=dataset, checked=check_dataset(dataset), review=Review(), plant=None, notes={"data.own": True}
    )
    assert flow.current(space) == "columns"

    columns._accept(space)

    assert "columns" not in flow.open_steps(space)
