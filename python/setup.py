"""Builds the jars with Maven, and puts them into the wheel. A source archive carries them ready-made."""

import shutil
import subprocess
from pathlib import Path

from setuptools import setup
from setuptools.command.build_py import build_py
from setuptools.command.sdist import sdist

HERE = Path(__file__).resolve().parent
ROOT = HERE.parent


def add_java(package: Path) -> None:
    java = package / "java"
    shutil.rmtree(java, ignore_errors=True)
    if (HERE / "fitdnn" / "java").is_dir():
        shutil.copytree(HERE / "fitdnn" / "java", java)
        return
    maven = shutil.which("mvn")
    if maven is None:
        raise SystemExit("Building fitdnn needs JDK 17 or newer, and Maven (mvn) on the PATH. A wheel needs only Java.")
    target = ROOT / "fitdnn-cli" / "target"
    shutil.rmtree(target / "lib", ignore_errors=True)
    command = [maven, "-B", "-q", "-Dmaven.test.skip=true", "-pl", "fitdnn-cli", "-am", "package"]
    subprocess.run(command, cwd=ROOT, check=True)
    shutil.copytree(target / "lib", java)
    for file in *target.glob("fitdnn-cli-*[0-9T].jar"), ROOT / "config/java-options", ROOT / "LICENSE", ROOT / "NOTICE":
        shutil.copy(file, java)


class BuildWithJars(build_py):
    def run(self) -> None:
        super().run()
        if not self.editable_mode:
            add_java(Path(self.build_lib, "fitdnn"))


class SourcesWithJars(sdist):
    def make_release_tree(self, base_dir: str, files: list[str]) -> None:
        super().make_release_tree(base_dir, files)
        add_java(Path(base_dir, "fitdnn"))


setup(license="Apache-2.0", cmdclass={"build_py": BuildWithJars, "sdist": SourcesWithJars})
