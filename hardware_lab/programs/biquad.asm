; One biquad in direct form I. Port 0: Q15 samples. Port 1: the output.
; Before running it, store five Q14 words at COEF, and one word at HALF.

        .bss  X,3           ; x[n], x[n-1], x[n-2]
        .bss  Y,3           ; y[n], y[n-1], y[n-2]
        .bss  COEF,5        ; b0, b1, b2, -a1, -a2
        .bss  HALF,1        ; 8192 to round, or 0 to truncate

        .text
START   SPM   0
        ROVM                ; partial sums may wrap, as long as the total fits
        LDPK  6
        LARP  AR1
        LRLK  AR1,X
        ZAC
        RPTK  5
        SACL  *+            ; start from rest

SAMPLE  IN    X,PA0
        LAC   HALF
        LT    Y+2
        MPY   COEF+4        ; -a2 y[n-2]
        LTD   Y+1           ; add it, and y[n-1] becomes y[n-2]
        MPY   COEF+3        ; -a1 y[n-1]
        LTA   X+2           ; not LTD, which would write over Y
        MPY   COEF+2        ; b2 x[n-2]
        LTD   X+1
        MPY   COEF+1        ; b1 x[n-1]
        LTD   X
        MPY   COEF          ; b0 x[n]
        APAC
STORE   SACH  Y,2           ; drop 14 bits below, and 2 above
        DMOV  Y
        OUT   Y,PA1
        B     SAMPLE
