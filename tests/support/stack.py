"""The commands of docker-compose.yml, run against a PostgreSQL and a Redis on loopback."""

from contextlib import ExitStack, contextmanager

import yaml

from .programs import wait_for
from .servers import Postgres, Redis
from .site import ROOT, Site

COMPOSE = yaml.safe_load((ROOT / "docker-compose.yml").read_text())


def options_of(service):
    program, command, *options = COMPOSE["services"][service]["command"]
    assert (program, command) == ("evenhand", "serve")
    return [option.replace("0.0.0.0", "127.0.0.1") for option in options]


@contextmanager
def embedded(data, **variables):
    with Site(data, **variables) as site:
        site.workers = [site]
        yield site


@contextmanager
def compose(data, workers=2, durable=False, **variables):
    """The web service, with `.workers`, `.postgres` and `.redis`. All start at once, on an empty database."""
    with ExitStack() as stack:
        postgres, redis = stack.enter_context(Postgres(durable)), stack.enter_context(Redis())
        variables |= {"DATABASE_URL": postgres.url, "REDIS_URL": redis.url}
        web = Site(data, *options_of("web"), **variables)
        web.postgres, web.redis = postgres, redis
        variables["EVENHAND_SITE_URL"] = web.url
        web.workers = [
            stack.enter_context(Site(data, *options_of("worker"), **variables)) for _ in range(workers)
        ]
        stack.enter_context(web)
        wait_for(lambda: not workers or set(web.health().values()) == {"ok"}, "the workers")
        yield web
