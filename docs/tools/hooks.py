"""What the site adds to the pages: the notebooks with their outputs, and the API reference."""

import re
import tempfile
from importlib import import_module
from pathlib import Path

from mkdocs.config.defaults import MkDocsConfig
from mkdocs.structure.files import File, Files
from mkdocs.structure.pages import Page
from nbconvert import MarkdownExporter
from nbconvert.preprocessors import ExecutePreprocessor
from nbformat import read

ROOT = Path(__file__).parents[2]


def on_files(files: Files, config: MkDocsConfig) -> None:
    """Run each notebook, and add it as a page."""
    for path in sorted(ROOT.glob("examples/*.ipynb")):
        notebook = read(path, 4)
        if config.extra["run_notebooks"]:
            with tempfile.TemporaryDirectory() as folder:
                ExecutePreprocessor(timeout=600).preprocess(
                    notebook, {"metadata": {"path": folder}}
                )
        text, resources = MarkdownExporter().from_notebook_node(notebook, {"unique_key": path.stem})
        # The theme styles only the tables that have no class.
        text = re.sub(r'<table[^>]*class="dataframe"[^>]*>', "<table>", text)
        for name, content in {f"{path.stem}.md": text, **resources["outputs"]}.items():
            files.append(File.generated(config, f"notebooks/{name}", content=content))


def on_page_markdown(markdown: str, page: Page, config: MkDocsConfig, files: Files) -> str:
    """Point links at the notebooks' pages, and put each module's docstrings under its heading."""
    if page.file.src_uri == "api.md":
        markdown = re.sub(r"^## `([\w.]+)`\n(?:(?!## ).*\n)*", _documented, markdown, flags=re.M)
    return re.sub(r"\.\./examples/([\w-]+)\.ipynb\)", r"notebooks/\1.md)", markdown)


def _documented(section: re.Match[str]) -> str:
    module = section[1]
    names = sorted(import_module(module).__all__, key=lambda name: (name[0].isupper(), name))
    return section[0] + "".join(f"\n::: {module}.{name}\n" for name in names) + "\n"
