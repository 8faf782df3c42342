ARG BASE=python:3.11-slim-bookworm

FROM ${BASE} AS build
WORKDIR /source
COPY . .
RUN python3 -m venv /opt/lab \
    && /opt/lab/bin/pip install --no-cache-dir --constraint .ci/constraints.txt .

FROM ${BASE}
COPY --from=build /opt/lab /opt/lab
RUN useradd --uid 10001 --create-home lab
USER 10001
ENV PATH=/opt/lab/bin:$PATH
EXPOSE 5006
CMD ["solute-lab", "--host", "0.0.0.0", "--no-browser"]
