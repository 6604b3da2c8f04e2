import pytest

import splitorder as so
from splitorder._support.files import replacing
from splitorder._support.folders import replacing_folder


def build(path, **files):
    with replacing_folder(path) as scratch:
        for name, text in files.items():
            (scratch / name).write_text(text)


def contents(folder):
    return {path.name: path.read_text() for path in folder.iterdir() if path.name[0] != "."}


def test_a_rebuild_drops_its_own_old_files_and_keeps_the_users(tmp_path):
    build(tmp_path / "book", page="old", stale="old")
    (tmp_path / "book" / "notes").write_text("mine")
    for _ in range(2):
        build(tmp_path / "book", page="new")
        assert contents(tmp_path / "book") == {"page": "new", "notes": "mine"}


def test_an_interrupted_run_leaves_the_earlier_output_and_no_litter(tmp_path):
    build(tmp_path / "book", page="old")
    with pytest.raises(KeyboardInterrupt), replacing_folder(tmp_path / "book") as scratch:
        (scratch / "page").write_text("half")
        raise KeyboardInterrupt
    with pytest.raises(KeyboardInterrupt), replacing(tmp_path / "book" / "page") as scratch:
        scratch.write_text("half")
        raise KeyboardInterrupt
    assert contents(tmp_path / "book") == {"page": "old"}
    assert len(list(tmp_path.rglob("*"))) == 3  # The folder, its page and its list of files.


def test_someone_elses_folder_is_refused(tmp_path):
    (tmp_path / "thesis").write_text("precious")
    with pytest.raises(so.InputError, match="did not make it"):
        build(tmp_path, page="new")
    assert contents(tmp_path) == {"thesis": "precious"}
