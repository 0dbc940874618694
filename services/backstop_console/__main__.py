from backstop_console.cli import main

main()
