"""`./run test` installs a wheel, so these check what users get."""

import re
import subprocess
import tomllib
from pathlib import Path

import stencillab as sl
from stencillab import _core

ROOT = Path(__file__).parents[2]
PROJECT = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]


def files(package):
    paths = (path for path in package.rglob("*.*") if path.suffix not in (".pyc", ".so"))
    return {path.relative_to(package) for path in paths}


def test_every_file_of_the_package_ships():
    shipped = files(Path(sl.__file__).parent)
    assert {Path("py.typed"), Path("_core.pyi")} <= shipped
    assert shipped == files(ROOT / "python/stencillab")


def test_the_extension_links_only_to_the_c_and_cpp_runtimes():
    dynamic = subprocess.check_output(["readelf", "--dynamic", _core.__file__], text=True)
    needed = set(re.findall(r"NEEDED.*\[(lib.+?)\.so", dynamic))
    assert "libc" in needed
    assert needed <= {"libc", "libm", "libpthread", "libstdc++", "libgcc_s"}


def test_the_extra_named_all_takes_in_every_other():
    extras, reached = PROJECT["optional-dependencies"], ["all"]
    for name in reached:
        for listed in re.findall(r"stencillab\[(.*?)\]", " ".join(extras[name])):
            reached += listed.split(",")
    assert set(reached) == set(extras)


def test_the_version_is_the_projects():
    assert sl.__version__ == PROJECT["version"]
