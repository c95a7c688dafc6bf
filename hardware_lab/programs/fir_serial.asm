; The MACD filter, run once for each sample by the serial port's interrupt.
; DRR: Q15 samples. DXR: the output.
; Set N, from 1 to 255, and store N Q15 taps at H, the last tap first.

N       .set  4

H       .usect "B0",N       ; h[N-1], ..., h[0]
X       .usect "B1",N+1     ; x[n], ..., x[n-N+1], and a spare word
ONE     .usect "B2",1

        .ps   0
        B     START         ; address 0: reset
        .ps   1Ah
        B     SAMPLE        ; address 1Ah: a word has been received

        .ps   20h           ; past the rest of the vectors
START   LDPK  0             ; the page of B2 and of the serial port
        SPM   1
        SOVM
        LACK  1
        SACL  ONE
        LARP  AR1
        LRLK  AR1,X
        ZAC
        RPTK  N-1
        SACL  *+            ; start from rest
        CNFP                ; B0 moves to program address 0FF00h
        LACK  10h
        SACL  IMR           ; listen for "word received" alone
WAIT    IDLE                ; allow interrupts, and sleep until one comes
        B     WAIT

SAMPLE  LRLK  AR1,X
        LAC   DRR           ; the new sample
        SACL  *
        ADRK  N-1           ; AR1 points at the oldest
        LAC   ONE,15        ; half a step, to round
        MPYK  0             ; P still holds the last sample's last product
        RPTK  N-1
TAP     MACD  0FF00h,*-     ; LTD and MPY in one, tap after tap
        APAC                ; the last product
STORE   SACH  DXR           ; to the converter
        EINT                ; taking the interrupt shut out the next one
        RET                 ; back to whatever was interrupted
