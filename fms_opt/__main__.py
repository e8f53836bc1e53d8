from fms_opt.cli import main

main()
