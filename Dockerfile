ARG BASE=python:3.11.7-slim-bookworm

FROM ${BASE} AS build
# For a build from a folder of wheels, with no network.
ARG PIP_NO_INDEX=0
ARG PIP_FIND_LINKS=
WORKDIR /source
COPY . .
RUN python3 -m venv /opt/lab \
    && PIP_CONSTRAINT=/source/.ci/constraints.txt /opt/lab/bin/pip install --no-cache-dir . \
    && /opt/lab/bin/pip uninstall --yes pip setuptools \
    && cd /opt/lab/lib/python3*/site-packages \
    && find numpy pandas panel scipy -type d -name tests -prune -exec rm -r {} + \
    && find bokeh panel panel_material_ui \( -name '*.map' -o -name '*.d.ts' \) -delete

FROM ${BASE}
COPY --from=build /opt/lab /opt/lab
RUN useradd --uid 10001 --create-home lab
USER 10001
WORKDIR /home/lab
ENV PATH=/opt/lab/bin:/usr/local/bin:/usr/bin:/bin \
    SOLUTE_LAB_HOST=0.0.0.0 \
    NUMBA_CPU_NAME=generic
# Compiles the isotherms' solver for any processor, so that no container has to as it starts.
RUN python -c "from app._workers.process import prepare; prepare(None)"
EXPOSE 5006
HEALTHCHECK --interval=30s --timeout=25s --start-period=20s CMD ["solute-lab", "--check"]
CMD ["solute-lab", "--no-browser"]
