"""`icontains` and `iexact` for every alphabet. SQLite's own LIKE ignores case in ASCII only."""

from typing import Any

from django.db.backends.signals import connection_created
from django.db.models import CharField, TextField, lookups
from django.dispatch import receiver


@CharField.register_lookup
@TextField.register_lookup
class IContains(lookups.IContains):
    def as_sqlite(self, compiler: Any, connection: Any) -> tuple[str, Any]:
        if not isinstance(self.rhs, str) or self.rhs.isascii():  # LIKE is several times as fast
            return self.as_sql(compiler, connection)
        text, parameters = self.process_lhs(compiler, connection)
        return f"instr(casefold({text}), %s) > 0", [*parameters, self.rhs.casefold()]


@CharField.register_lookup
@TextField.register_lookup
class IExact(lookups.IExact):
    def as_sqlite(self, compiler: Any, connection: Any) -> tuple[str, Any]:
        if not isinstance(self.rhs, str) or self.rhs.isascii():
            return self.as_sql(compiler, connection)
        text, parameters = self.process_lhs(compiler, connection)
        return f"casefold({text}) = %s", [*parameters, self.rhs.casefold()]


@receiver(connection_created)
def _define_casefold(connection: Any, **_: Any) -> None:
    if connection.vendor == "sqlite":
        connection.connection.create_function("casefold", 1, lambda text: text and text.casefold(), deterministic=True)
