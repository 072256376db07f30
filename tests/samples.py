"""A well-formed example of any message type, made from its declaration."""

from datetime import date, datetime
from decimal import Decimal

from msgspec import inspect

_PLAIN = {
    inspect.StrType: "x",
    inspect.IntType: 1,
    inspect.BoolType: True,
    inspect.BytesType: b"x",
    inspect.DecimalType: Decimal(70),
    inspect.DateType: date(2021, 7, 19),
    inspect.DateTimeType: datetime(2021, 7, 19, 9),
    inspect.DictType: {},
    inspect.VarTupleType: (),
    inspect.ListType: [],
}


def sample(kind):
    return _of(inspect.type_info(kind))


def _of(info):
    if isinstance(info, inspect.StructType):
        return info.cls(**{each.name: _of(each.type) for each in info.fields if each.required})
    if isinstance(info, inspect.UnionType):
        return _of(info.types[0])
    if isinstance(info, inspect.Metadata):
        return _of(info.type)
    return info.values[0] if isinstance(info, inspect.LiteralType) else _PLAIN[type(info)]
