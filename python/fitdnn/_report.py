"""A report page, which a notebook shows in place."""

import html
from dataclasses import dataclass, field
from pathlib import Path

from ._launch import PathLike


@dataclass(frozen=True)
class Report:
    """One offline HTML page. Leave it as a cell's last value to see it."""

    html: str = field(repr=False)

    def save(self, path: PathLike) -> None:
        Path(path).write_text(self.html, encoding="utf-8")

    def _repr_html_(self) -> str:
        # In a frame, the page's styles and scripts cannot meet the notebook's.
        return (
            f'<iframe title="fitdnn report" sandbox="allow-scripts allow-downloads" srcdoc="{html.escape(self.html)}"'
            ' style="width: 100%; height: 800px; border: 0"></iframe>'
        )
