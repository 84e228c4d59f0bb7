import io

import gtank

SERIALS = [987, 1204, 15030, 20417]


def read(content, **options):
    return gtank.read_serials(io.BytesIO(content.encode() if isinstance(content, str) else content), **options)


def serials(content, **options):
    return sorted(read(content, **options).serials)
