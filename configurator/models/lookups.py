"""`icontains` and `iexact` for every alphabet, whether an accent is part of its letter or follows it.

SQLite's own LIKE ignores case in ASCII only.
"""

from typing import Any
from unicodedata import normalize

from django.db.backends.signals import connection_created
from django.db.models import CharField, Func, TextField, lookups
from django.dispatch import receiver


def folded(text: str) -> str:
    """The same for texts that differ only in case, or in how their accents are encoded."""
    return normalize("NFC", normalize("NFD", text).casefold())


class _Folding(lookups.BuiltinLookup):
    sqlite_condition: str

    def as_sqlite(self, compiler: Any, connection: Any) -> tuple[str, Any]:
        if self._is_plain():
            return self.as_sql(compiler, connection)
        text, parameters = self.process_lhs(compiler, connection)
        return self.sqlite_condition.format(text), [*parameters, folded(self.rhs)]

    def as_postgresql(self, compiler: Any, connection: Any) -> tuple[str, Any]:
        if self._is_plain():
            return self.as_sql(compiler, connection)
        composed = Func(self.lhs, function="NORMALIZE", output_field=TextField())
        return type(self)(composed, normalize("NFC", self.rhs)).as_sql(compiler, connection)

    def _is_plain(self) -> bool:
        """Then the database's own comparison will do, and is several times as fast."""
        return not isinstance(self.rhs, str) or self.rhs.isascii()


@CharField.register_lookup
@TextField.register_lookup
class IContains(_Folding, lookups.IContains):
    sqlite_condition = "instr(folded({}), %s) > 0"


@CharField.register_lookup
@TextField.register_lookup
class IExact(_Folding, lookups.IExact):
    sqlite_condition = "folded({}) = %s"


@receiver(connection_created)
def _define_folded(connection: Any, **_: Any) -> None:
    if connection.vendor == "sqlite":
        connection.connection.create_function("folded", 1, lambda text: text and folded(text), deterministic=True)
