from floor2door.cli import main

raise SystemExit(main())
