FROM python:3.11-slim

COPY . /source
RUN pip install --no-cache-dir --constraint /source/constraints.txt /source \
    && rm -r /source \
    && useradd --create-home --uid 1000 omegaplan

USER omegaplan
WORKDIR /home/omegaplan
CMD ["omegaplan", "worker"]
