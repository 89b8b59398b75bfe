from avviso_parser.cli import main

main()
