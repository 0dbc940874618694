# One image for every service and for the console. Build it from the project's root.
FROM python:3.11-slim

ENV PYTHONUNBUFFERED=1 PIP_NO_CACHE_DIR=1 PIP_DISABLE_PIP_VERSION_CHECK=1 PIP_ROOT_USER_ACTION=ignore

RUN useradd --uid 10001 --user-group --no-create-home --shell /usr/sbin/nologin backstop \
 && install -d -o backstop -g backstop /var/lib/backstop /work

# The dependencies get a layer of their own, so that a change to the code does not install them again.
COPY pyproject.toml constraints.txt /src/
RUN cd /src \
 && python -c 'import tomllib; print(*tomllib.load(open("pyproject.toml", "rb"))["project"]["dependencies"], sep="\n")' \
    > requirements.txt \
 && pip install -q -c constraints.txt -r requirements.txt

COPY . /src/
RUN pip install -q --no-deps /src && rm -r /src

USER 10001:10001
ENV BACKSTOP_DATA_DIR=/var/lib/backstop
WORKDIR /work
ENTRYPOINT ["backstop"]
CMD ["--help"]
