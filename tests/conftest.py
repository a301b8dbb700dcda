import pytest


@pytest.fixture(autouse=True, scope="session")
def _own_data_folder(tmp_path_factory):
    """Tests never touch the user's saved work."""
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("FLOOR2DOOR_HOME", str(tmp_path_factory.mktemp("home")))
        yield
