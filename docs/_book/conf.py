"""Sphinx settings for the book. scripts/book.py gathers its pages."""

import gc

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

autodoc_member_order = "bysource"
autodoc_typehints = "none"
autodoc_preserve_defaults = True
add_module_names = False
default_role = "code"

html_theme = "sphinx_book_theme"
html_theme_options = {
    "home_page_in_toc": True,
    "collapse_navbar": True,  # no page has pages under it, so this only saves time
    "use_fullscreen_button": False,
    "footer_content_items": [],
    "navbar_persistent": [],
    "article_header_end": ["article-header-buttons.html"],
}
html_context = {"default_mode": "light"}  # the figures are drawn on white
html_static_path = ["book.css", "sliders.js"]
html_js_files = ["sliders.js"]
html_css_files = ["book.css"]
