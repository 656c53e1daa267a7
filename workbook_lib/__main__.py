"""`python -m workbook_lib` is the `workbook` command."""

from .cli import main

raise SystemExit(main())
