---- MODULE IOUtils ----
LOCAL INSTANCE Integers
LOCAL INSTANCE Sequences
LOCAL INSTANCE TLC

zeroPadN(number, width) ==
    LET padded[zeros \in Nat] == IF zeros = 0 THEN ToString(number) ELSE "0" \o padded[zeros - 1]
        missing == width - Len(padded[0])
    IN padded[IF missing > 0 THEN missing ELSE 0]
====
