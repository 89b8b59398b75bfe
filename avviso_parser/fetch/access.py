"""Whom to trust, and where passwords come from."""

import os
import re
import ssl

import truststore

from avviso_parser.errors import FetchError

_PASSWORD_IN_URL = re.compile(r"[^/]*//[^/:\[]*:[^/]*@")


class Unusable(FetchError):
    """The address or the settings are wrong, so trying again does not help."""


def refuse_password(url: str, variable: str) -> None:
    if _PASSWORD_IN_URL.match(url):
        raise Unusable(f"the address holds a password, which others could see; take it out and set {variable}")


def secret(variable: str) -> str:
    """Without the line end that it brings from a file."""
    return os.environ.get(variable, "").rstrip("\r\n")


def trust() -> ssl.SSLContext:
    """The system's trust store. Only on Linux does that heed SSL_CERT_FILE by itself."""
    context = truststore.SSLContext(ssl.PROTOCOL_TLS_CLIENT)
    if authorities := os.environ.get("SSL_CERT_FILE"):
        try:
            context.load_verify_locations(authorities)
        except OSError as problem:
            raise Unusable(f"SSL_CERT_FILE: {authorities} gives no PEM certificate: {problem.strerror}") from None
    return context


def distrust(problem: BaseException | None) -> str | None:
    """What to tell a person, if a certificate is the cause of the problem."""
    while problem and not isinstance(problem, ssl.SSLCertVerificationError):
        problem = problem.__cause__ or problem.__context__
    if problem is None:
        return None
    return (
        f"the server's certificate is not trusted ({getattr(problem, 'verify_message', problem)}); if a private "
        f"authority issued it, add that to the system's trust store or name its PEM file in SSL_CERT_FILE"
    )
