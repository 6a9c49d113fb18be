"""A report page, which a notebook shows in place."""

import html
import tempfile
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from . import _java
from ._launch import PathLike


@dataclass(frozen=True)
class Report:
    """One offline HTML page. Leave it as a cell's last value to see it."""

    html: str = field(repr=False)

    @staticmethod
    def written_by(page: str, *contents: Any) -> "Report":
        with tempfile.TemporaryDirectory() as folder:
            file = Path(folder, "report.html")
            getattr(_java.type_of(".cli.internal.python.Pages"), page)(_java.path(file), *contents)
            return Report(file.read_text(encoding="utf-8"))

    def save(self, path: PathLike) -> None:
        _java.write_text(path, self.html)

    def _repr_html_(self) -> str:
        # In a frame, the page's styles and scripts cannot meet the notebook's.
        return (
            f'<iframe title="fitdnn report" sandbox="allow-scripts allow-downloads" srcdoc="{html.escape(self.html)}"'
            ' style="width: 100%; height: 800px; border: 0"></iframe>'
        )
