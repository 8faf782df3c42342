"""How Sphinx makes one site of these pages. `bash .ci/docs` builds it."""

import re
import sys
from pathlib import Path

from sphinx.application import Sphinx

DOCS = Path(__file__).parent
sys.path[:0] = [str(DOCS.parent), str(DOCS / "reference")]

import solvers  # noqa: E402

project = html_title = "Solute Lab"
release = solvers.__version__
extensions = [
    "myst_nb",
    "sphinx.ext.autodoc",
    "sphinx.ext.napoleon",
    "sphinx_copybutton",
    "api_directive",
]
exclude_patterns = ["deploy", "**/.ipynb_checkpoints"]

# The pages read as they do on GitHub, with the same anchors.
myst_heading_anchors = 4
smartquotes = False
highlight_language = "text"

nb_execution_mode = "force"
nb_execution_timeout = 600
nb_execution_raise_on_error = nb_execution_show_tb = True
nb_merge_streams = True
# Bokeh and Panel send each figure twice: as HTML, and in a form that only Jupyter reads.
suppress_warnings = ["mystnb.unknown_mime_type"]

# Docstrings put code in single backticks. It becomes a link if the reference has that name.
default_role = "py:obj"
add_function_parentheses = add_module_names = False
napoleon_google_docstring = napoleon_use_param = napoleon_attr_annotations = False
toc_object_entries_show_parents = "hide"

html_theme = "furo"
html_logo = html_favicon = "../app/web/page/logo.svg"
html_static_path = ["_static"]
html_css_files = ["site.css"]
html_search_scorer = str(DOCS / "_static" / "scorer.js")
html_copy_source = html_show_copyright = html_domain_indices = False
html_theme_options = {
    "light_css_variables": {
        f"color-brand-{use}": "#0b6fa4" for use in ("primary", "content", "visited")
    },
    "dark_css_variables": {
        f"color-brand-{use}": "#6cbcec" for use in ("primary", "content", "visited")
    },
}
copybutton_exclude = ".linenos, .gp, .go"

_LISTED_PAGE = re.compile(r"(?m)^ *(?:-|\|) \[([^]]+)\]\(([\w/-]+)\.(?:md|ipynb)\)")


def add_sidebar(app: Sphinx, page: str, source: list[str]) -> None:
    """An index page's lists of links are its table of contents, so it stays plain Markdown."""
    if Path(page).name != "index":
        return
    trees = []
    for section in re.split(r"(?m)^## ", source[0]):
        if links := _LISTED_PAGE.findall(section):
            caption = [f":caption: {section.splitlines()[0]}"] if page == "index" else []
            entries = [f"{title} <{target}>" for title, target in links]
            trees.append("\n".join(["```{toctree}", ":hidden:", *caption, "", *entries, "```\n"]))
    # Ahead of the first section, or Sphinx would take the pages for parts of the last one.
    introduction, mark, sections = source[0].partition("\n## ")
    source[0] = "\n".join([introduction, *trees, mark + sections])


def setup(app: Sphinx) -> None:
    app.connect("source-read", add_sidebar)
