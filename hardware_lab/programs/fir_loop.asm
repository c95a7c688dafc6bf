; An FIR filter as a plain loop.
; Port 0: Q15 samples. Port 1: the output.
; Set N, from 1 to 255, and store N Q15 taps at H, the last tap first.

N       .set  4

H       .usect "B0",N       ; h[N-1], ..., h[0]
X       .usect "B1",N+1     ; x[n], ..., x[n-N+1], and a spare word
ONE     .usect "B2",1
Y       .usect "B2",1

        .text
START   LDPK  0             ; the page of B2
        SPM   1
        SOVM
        LACK  1
        SACL  ONE
        LARP  AR1
        LRLK  AR1,X
        ZAC
        RPTK  N-1
        SACL  *+            ; start from rest

SAMPLE  LRLK  AR1,X
        IN    *,PA0         ; the new sample
        ADRK  N-1           ; AR1 points at the oldest
        LRLK  AR2,H
        LARK  AR3,N-1
        LAC   ONE,15        ; half a step, to round
TAP     LT    *             ; a sample
        DMOV  *-,AR2        ; copy it up, and point at the next newer
        MPY   *+,AR3        ; times its tap
        APAC
        BANZ  TAP,*-,AR1
STORE   SACH  Y
        OUT   Y,PA1
        B     SAMPLE
