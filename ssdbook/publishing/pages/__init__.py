"""Our directives and figures, which the site and the printed book share."""
