"""Runs the Python examples in the manual."""

import doctest
import re
import subprocess
import sys

import pytest
from conftest import ROOT

import mbbp

BLOCKS = {
    f"{page} {index}": block
    for page in ("README.md", "docs/python.md", "docs/devices.md", "docs/streams.md", "docs/studies.md")
    for index, block in enumerate(re.findall(r"```python\n(.*?)```", (ROOT / page).read_text(), re.DOTALL))
    # That package is too large to install for one example.
    if "import qldpc" not in block
}


@pytest.mark.parametrize("name", BLOCKS)
def test_an_example_runs(name, tmp_path):
    (tmp_path / "example.py").write_text(BLOCKS[name])
    subprocess.run([sys.executable, "example.py"], cwd=tmp_path, check=True)


def test_both_pages_and_the_package_have_examples():
    assert {"README.md 0", "docs/python.md 0"} <= BLOCKS.keys()
    failed, attempted = doctest.testmod(mbbp)
    assert attempted > 0 and failed == 0
