; Multiplies a block of samples by a gain, in Q15, and truncates.
; Port 0: the samples, N at a time. Port 1: the results. Before running it, fill GAIN.

N       .set  8             ; samples in a block

        .bss  GAIN,1
        .bss  BLOCK,N

        .text
START   LDPK  6
        SPM   1
        LT    GAIN          ; T keeps it from now on
        LARP  AR1

READ    LRLK  AR1,BLOCK     ; AR1 points at the first word
        RPTK  N-1
        IN    *+,PA0        ; read a word, N times

        LRLK  AR1,BLOCK
        LARK  AR2,N-1       ; AR2 counts the passes left
SCALE   MPY   *             ; the word that AR1 points at
        PAC
        SACH  *+,0,AR2      ; store, step AR1, select AR2
        BANZ  SCALE,*-,AR1  ; count down AR2, select AR1

SEND    LRLK  AR1,BLOCK
        RPTK  N-1
        OUT   *+,PA1
        B     READ
