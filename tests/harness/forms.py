"""SAAMFRAM transmissions, made without any of the product's code."""
import functools


@functools.cache
def crc_table(width, polynomial):
    table = []
    for byte in range(256):
        crc = byte << (width - 8)
        for _ in range(8):
            crc = (crc << 1 ^ (polynomial if crc >> (width - 1) else 0)) & ((1 << width) - 1)
        table.append(crc)
    return table


def checksum(text, width, polynomial):
    crc, table, mask = 0, crc_table(width, polynomial), (1 << width) - 1
    for byte in text.encode():
        crc = table[crc >> (width - 8) ^ byte] ^ (crc << 8 & mask)
    return "".join("0123456789ABCDEFGHIJKLMNOPQRSTUV"[crc >> shift & 31]
                   for shift in range(width - 5, -1, -5))


def first_send(message_id, to, text="x", sender="N0AAA", priority="Normal", ends=True):
    """With `ends`, the end of the session follows at once, so that nothing is answered."""
    body = f"{{DATA~{message_id}~{to}~{priority}~60~Report~EMAIL~1.3~{text}}}"
    body += checksum(body, 20, 0xC1ACF)
    pieces = [body[at:at + 60] for at in range(0, len(body), 60)]
    tagged = "".join(f"[F{number},{len(pieces)}]{piece}[{checksum(piece, 10, 0x247)}]"
                     for number, piece in enumerate(pieces, 1))
    end = f" {sender}: @NET  EOS {sender} " if ends else ""
    return f" {sender}: @NET  BOS {tagged}EOM {sender} {end}".encode()
