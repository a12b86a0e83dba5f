"""What the site adds to the pages: the notebooks with their outputs, and the API reference."""

import re
import shutil
import tempfile
import tomllib
from importlib import import_module
from pathlib import Path

from mkdocs.config.defaults import MkDocsConfig
from mkdocs.plugins import event_priority
from mkdocs.structure.files import File, Files
from mkdocs.structure.pages import Page
from nbconvert import MarkdownExporter
from nbconvert.preprocessors import ExecutePreprocessor
from nbformat import read

ROOT = Path(__file__).parents[2]
SOURCE = ROOT / "build" / "site-source"


@event_priority(100)
def on_config(config: MkDocsConfig) -> None:
    """Lay the source folders out as the one package that they install as, for mkdocstrings."""
    project = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))
    shutil.rmtree(SOURCE, ignore_errors=True)
    for package, folder in project["tool"]["setuptools"]["package-dir"].items():
        target = SOURCE.joinpath(*package.split("."))
        caches = shutil.ignore_patterns("__pycache__")
        shutil.copytree(ROOT / folder, target, ignore=caches, dirs_exist_ok=True)
    config.plugins["mkdocstrings"].config["handlers"]["python"]["paths"] = [str(SOURCE)]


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
