# Never built, for want of a Docker engine. The commands that it runs are tested.
# The Debian release is named because it decides pg_dump's version, which must be that of the server in compose.yaml.
FROM python:3.12-slim-bookworm

RUN apt-get update \
    && apt-get install -y --no-install-recommends postgresql-client-15 \
    && rm -rf /var/lib/apt/lists/* \
    && useradd --create-home planner

WORKDIR /source
COPY requirements.txt .
RUN pip install --no-cache-dir -r requirements.txt
COPY . .
# Building the wheel fetches three.js from the npm registry. An image without it would have no 3D store.
RUN pip install --no-cache-dir --no-deps . && test -f static/vendor/three/VERSION

USER planner
WORKDIR /home/planner
# A volume takes its owner from the folder that it covers.
RUN mkdir backups
# Compiled kernels are kept in the image, so a worker on the same kind of processor starts at once.
ENV NUMBA_CACHE_DIR=/home/planner/kernels
RUN python -c "import solvers; solvers.warm_up()"

EXPOSE 8000
CMD ["gunicorn", "--config", "python:storeplanner.gunicorn", "--bind", "0.0.0.0:8000"]
