"""The web application, for any WSGI server."""

import os

from django.core.wsgi import get_wsgi_application

from storeplanner import data_folder

os.environ.setdefault("DJANGO_SETTINGS_MODULE", "storeplanner.settings")
data_folder.prepare()
application = get_wsgi_application()
