"""The site's settings on a throwaway data folder, deaf to the variables of a real installation.

TEST_DATABASE_URL runs the same tests on PostgreSQL.
"""

import atexit
import os
import shutil
import tempfile

for _name in [name for name in os.environ if name.startswith("EVENHAND_") or name == "REDIS_URL"]:
    del os.environ[_name]
_folder = tempfile.mkdtemp(prefix="evenhand-tests-")
atexit.register(shutil.rmtree, _folder, ignore_errors=True)
os.environ["EVENHAND_DATA"] = _folder
os.environ["DATABASE_URL"] = os.environ.get("TEST_DATABASE_URL", "")

from splitter.settings import *  # noqa: E402, F403
from splitter.settings import DATABASES  # noqa: E402

if not os.environ.pop("DATABASE_URL"):
    # A file, because threads that share a database in memory do not lock as they do in earnest.
    DATABASES["default"]["TEST"] = {"NAME": os.path.join(_folder, "test.sqlite3")}
    DATABASES["default"]["OPTIONS"]["init_command"] += "; PRAGMA synchronous=OFF"
WHITENOISE_AUTOREFRESH = True  # spares each test client a scan of the static files
BROKER_URL = "memory://"
