from mkdocs_safety_case.cli.main import main

main()
