"""The pages of the manual, split into prose and fenced blocks."""

import re
from dataclasses import dataclass
from pathlib import Path

from programs import ROOT

FENCED = re.compile(r"^( *)```(\w*)\n(.*?)^\1```$", re.MULTILINE | re.DOTALL)


@dataclass(frozen=True)
class Page:
    path: Path

    def __str__(self) -> str:
        return str(self.path.relative_to(ROOT))

    @property
    def blocks(self) -> list[tuple[str, str]]:
        """The language and the text of each. One without a language shows output or data."""
        return [(language, text) for _, language, text in FENCED.findall(self.path.read_text())]

    @property
    def prose(self) -> str:
        return FENCED.sub("", self.path.read_text())

    @property
    def spans(self) -> list[str]:
        """What the prose sets as code, each on one line."""
        return [" ".join(span.split()) for span in re.findall(r"`([^`]+)`", self.prose)]

    @property
    def links(self) -> list[str]:
        """Those that stay within the project."""
        return re.findall(r"\]\((?!https?:)([^)]+)\)", self.prose)

    @property
    def anchors(self) -> set[str]:
        headings = re.findall(r"^#+ (.+)", self.prose, re.MULTILINE)
        return {re.sub(r"[^\w -]", "", text).lower().replace(" ", "-") for text in headings}


PAGES = [
    Page(path)
    for path in [ROOT / "README.md", ROOT / "examples/README.md", *sorted(ROOT.glob("docs/*.md"))]
]


def shell_lines(script: str) -> list[str]:
    return script.replace("\\\n", " ").splitlines()
