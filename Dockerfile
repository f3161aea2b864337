FROM python:3.12-slim

COPY requirements/run.txt /src/
RUN pip install --no-cache-dir --requirement /src/run.txt
COPY pyproject.toml README.md /src/
COPY backend /src/backend
COPY frontend /src/frontend
COPY worker /src/worker
COPY data /src/data
RUN pip install --no-cache-dir --no-deps /src \
    && useradd --system --uid 10001 --create-home --home-dir /var/lib/blackcod blackcod

USER blackcod
WORKDIR /var/lib/blackcod
ENV BLACKCOD_HOME=/var/lib/blackcod NUMBA_CACHE_DIR=/var/lib/blackcod/kernels
EXPOSE 8000
ENTRYPOINT ["blackcod"]
CMD ["serve", "--host", "0.0.0.0", "--port", "8000"]
