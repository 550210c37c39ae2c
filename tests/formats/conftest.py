import pytest

import ptptw


@pytest.fixture
def saved(tmp_path):
    """Writes text or bytes under a name that gives no hint of the format."""

    def save(content, name="input.dat"):
        path = tmp_path / name
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return path

    return save


@pytest.fixture
def load(saved):
    return lambda content, **options: ptptw.load(saved(content), ptptw.ReadOptions(**options))


@pytest.fixture
def refusal(load):
    """The error for some content, which must name the file."""

    def refuse(content, **options):
        with pytest.raises(ptptw.InputError) as caught:
            load(content, **options)
        assert caught.value.file.endswith("input.dat")
        return caught.value

    return refuse
