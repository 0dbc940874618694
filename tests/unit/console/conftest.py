from tests.unit.files.conftest import console, save  # noqa: F401
