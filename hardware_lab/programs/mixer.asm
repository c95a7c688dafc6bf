; A mixer: y = g1 x1 + g2 x2, in Q15. Port 0: x1 and x2 in turn. Port 1: y.
; Before running it, fill G1, G2 and ROUND.

        .bss  X1,1
        .bss  X2,1
        .bss  G1,1          ; the gains
        .bss  G2,1
        .bss  ROUND,1       ; 1 to round, or 0 to truncate
        .bss  Y,1

        .text
START   LDPK  6
        SPM   1             ; double each product on its way to ACC
        SOVM                ; set to saturate, or reset to wrap

SAMPLE  IN    X1,PA0
        IN    X2,PA0
        LAC   ROUND,15      ; start from half a step, or from 0
        LT    X1
        MPY   G1
        APAC                ; add g1 x1
        LT    X2
        MPY   G2
        APAC                ; add g2 x2
STORE   SACH  Y             ; keep the high half
        OUT   Y,PA1
        B     SAMPLE
