import nbformat
import pytest
from nbformat.v4 import new_code_cell, new_markdown_cell, new_notebook

import splitorder as so
from splitorder.publishing import running
from splitorder.publishing.running import run_chapters


@pytest.fixture(autouse=True)
def own_cache(tmp_path, monkeypatch):
    monkeypatch.setenv("SPLITORDER_CACHE", str(tmp_path / "cache"))


def chapter(folder, code, prose="", name="01_first.ipynb"):
    parameters = new_code_cell("config = None\nfiles = 'your-plan'", id="parameters")
    parameters.metadata.tags = ["parameters"]
    cells = [new_markdown_cell(f"# Title\n{prose}"), parameters, new_code_cell(code, id="code")]
    nbformat.write(new_notebook(cells=cells), folder / name)
    return folder / name


def test_a_chapter_runs_again_when_its_code_or_input_changes_but_not_its_prose(tmp_path, capsys):
    code = (
        "import os, uuid; os.makedirs(files, exist_ok=True); mark = uuid.uuid4().hex\n"
        "with open(files + '/mark', 'w') as file: file.write(mark)\n"
        "print(config, mark)"
    )

    def build(name, code, prose="", record="checksum 1", reuse=True):
        (site := tmp_path / name).mkdir()
        path = chapter(site, code, prose)
        run_chapters([path], site, lambda: record, reuse)
        cells = nbformat.read(path, 4).cells
        config, mark = cells[-1].outputs[0].text.split()
        assert (config, cells[0].source) == ("settings.yml", f"# Title\n{prose}")
        assert (site / "your-plan" / "mark").read_text() == mark
        return mark

    first = build("first", code)
    assert capsys.readouterr().err == "Chapter 1. Title: running\n"
    assert build("prose", code, "New words.") == first
    assert capsys.readouterr().err == "Chapter 1. Title: unchanged\n"
    assert build("code", code + "  # edited") != first
    assert build("input", code, record="checksum 2") != first
    assert build("off", code, reuse=False) != first
    assert build("again", code) == first


def test_an_input_that_changes_during_the_build_stops_it(tmp_path):
    recorder = iter(["before", "after"]).__next__
    with pytest.raises(so.InputError, match="changed while"):
        run_chapters([chapter(tmp_path, "1")], tmp_path, recorder)


def test_a_chapter_sees_no_name_of_the_one_before_and_its_failure_is_named(tmp_path, monkeypatch):
    monkeypatch.setattr(running, "local_cores", lambda: 1)
    paths = [chapter(tmp_path, "left_over"), chapter(tmp_path, "left_over = 1", name="02_b.ipynb")]
    with pytest.raises(RuntimeError, match=r"(?s)01_first.ipynb failed.*NameError"):
        run_chapters(paths, tmp_path)
