"""Sphinx settings for the book. scripts/book.py gathers its pages."""

import gc
from typing import Any

from sphinx.application import Sphinx

gc.set_threshold(500_000)  # Sphinx would spend a quarter of its time looking for garbage

project = "Cadência"
html_title = "Cadência"
author = "the Cadência developers"

extensions = ["myst_nb", "sphinx.ext.autodoc", "sphinx.ext.napoleon", "sphinx-mathjax-offline"]
myst_enable_extensions = ["dollarmath"]
myst_dmath_double_inline = True
myst_heading_anchors = 3
nb_execution_mode = "off"  # the stored outputs are the ones that nbval has checked
nb_render_markdown_format = "myst"  # CommonMark has no tables
nb_code_prompt_show = "Show the code"
nb_code_prompt_hide = "Hide the code"

autodoc_default_options = {
    "members": True,
    "undoc-members": True,  # a dataclass's fields have no docstring of their own
    "inherited-members": "object, tuple, dict, str, BaseException",  # from all but these
    "special-members": "__call__",
}
autodoc_member_order = "bysource"
autodoc_typehints = "none"
autodoc_preserve_defaults = True
napoleon_use_ivar = True  # or each field under Attributes would be defined twice
napoleon_attr_annotations = False  # types are left out, as in the signatures
napoleon_use_rtype = False
toc_object_entries_show_parents = "hide"
add_module_names = False
default_role = "code"

html_theme = "sphinx_book_theme"
html_theme_options = {
    "home_page_in_toc": True,
    "collapse_navbar": True,  # the API's modules are listed only on the API's pages
    "use_fullscreen_button": False,
    "footer_content_items": [],
    "navbar_persistent": [],
    "article_header_end": ["article-header-buttons.html"],
}
html_use_index = False  # the search and the API reference have every name
html_context = {"default_mode": "light"}  # the figures are drawn on white
html_static_path = ["book.css", "formulas.js", "search.js", "sliders.js"]
# Deferred scripts run in the order of their priorities, and MathJax has 500.
html_js_files = ["sliders.js", ("formulas.js", {"defer": "defer", "priority": 400})]
html_css_files = ["book.css"]


def add_search_by_number(app: Sphinx, page: str, *_: object) -> None:
    """Load two scripts on the search page. scripts/book.py writes the first."""
    if page == "search":
        app.add_js_file("numbered.js")
        app.add_js_file("search.js")


def drop_tuple_docstrings(*arguments: Any) -> None:
    """Leave out "Alias for field number 0", which Python writes for a named tuple's field."""
    lines = arguments[-1]
    if lines and lines[0].startswith("Alias for field number"):
        lines.clear()


def setup(app: Sphinx) -> None:
    app.connect("html-page-context", add_search_by_number)
    app.connect("autodoc-process-docstring", drop_tuple_docstrings)
