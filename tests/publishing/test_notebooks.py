import re
import subprocess
import sys

import nbformat
import pytest
from command_line import figures

from splitorder.publishing.notebooks import chapters, read, write
from splitorder.publishing.running import run_chapters
from splitorder.studies.datasets import sources

CHAPTERS = chapters(sources())
TEACHING = [path for path in CHAPTERS if "your_plan" not in path.name]


def text_of(path, kind):
    return "\n".join("".join(c["source"]) for c in read(path)["cells"] if c["cell_type"] == kind)


@pytest.mark.parametrize("path", CHAPTERS, ids=lambda path: path.stem)
def test_a_chapter_is_parameterised_run_and_free_of_its_machine(path):
    code = [cell for cell in read(path)["cells"] if cell["cell_type"] == "code"]
    assert sum("parameters" in cell["metadata"].get("tags", []) for cell in code) == 1
    assert [cell["execution_count"] for cell in code] == list(range(1, len(code) + 1))
    assert not re.search(r"site-packages|ipykernel_\d|start_time", path.read_text("utf-8"))


@pytest.mark.parametrize("path", TEACHING, ids=lambda path: path.stem)
def test_a_teaching_chapter_has_goals_a_conclusion_and_three_solved_exercises(path):
    prose = text_of(path, "markdown")
    assert "After this chapter you can" in prose
    assert "## What a manager would conclude" in prose
    assert re.findall(r"\{exercise\} (.*)", prose) == ["By hand", "In code", "Open"]
    assert prose.count(":class: dropdown") == prose.count("{solution-end}") == 3


def test_nbval_passes_a_chapter_and_fails_a_changed_result(tmp_path):
    def nbval(notebook):
        write(notebook, tmp_path / "chapter.ipynb")
        (tmp_path / "conftest.py").write_text((CHAPTERS[1].parent / "conftest.py").read_text())
        command = [sys.executable, "-m", "pytest", "--nbval", "--nbval-current-env", "-q"]
        return subprocess.run(command, cwd=tmp_path, capture_output=True, text=True).stdout

    notebook = read(CHAPTERS[1])
    assert "failed" not in nbval(notebook)
    for cell in notebook["cells"]:
        cell["source"] = "".join(cell["source"]).replace('"North": 5', '"North": 7')
    assert "mismatch 'text/" in nbval(notebook)


def test_student_notebooks_have_the_exercises_but_no_solutions_and_they_run(capsys, tmp_path):
    names = figures(capsys, "students", "--out", tmp_path / "handout")["notebooks"]
    assert names == [path.name for path in TEACHING]
    for name in names:
        path = tmp_path / "handout" / name
        nbformat.validate(nbformat.read(path, 4))
        prose = text_of(path, "markdown")
        assert prose.count("**Exercise: ") == text_of(path, "code").count("# Your answer") == 3
        assert not re.search(r":::|\{[\w:]+\}`", prose)
        assert not any(cell.get("outputs") for cell in read(path)["cells"])
    first = tmp_path / "handout" / names[0]
    assert "two_sides" in text_of(TEACHING[0], "code")
    assert "two_sides" not in first.read_text("utf-8")
    run_chapters([first], tmp_path)
    assert "Order 7 ships in 2 parcels" in first.read_text("utf-8")
