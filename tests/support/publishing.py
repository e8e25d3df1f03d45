"""Putting files on the test server, with checksums as providers list them."""

import hashlib


def plain_sum(data):
    total = 0
    for byte in data:
        total = (total // 2 + total % 2 * 32768 + byte) % 65536
    return total, (len(data) + 1023) // 1024


def publish(server, folder, listing, files):
    lines = ""
    for name, content in files.items():
        server.serve(folder + name, content)
        if listing == "CHECKSUMS":
            lines += "{:05d} {:5d} {}\n".format(*plain_sum(content), name)
        else:
            lines += (
                f"{hashlib.md5(content).hexdigest()}  {'./' * (listing != 'md5sum.txt')}{name}\n"
            )
    server.serve(folder + listing, lines)
