from geosolar.cli import main

main()
