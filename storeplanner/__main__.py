from storeplanner.cli import main

main()
