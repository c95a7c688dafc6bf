; Up to 12 biquads in cascade, in direct form I.
; Port 0: Q15 samples. Port 1: the output.
; Before running it, fill COEF, LAST, HALF and FENCE.

MOST    .set  12

; Now, one ago, two ago: for the input, then each section's output.
        .bss  LINES,3*MOST+3
        .bss  COEF,5*MOST   ; each section's b0, b1, b2, -a1, -a2, in Q14
        .bss  LAST,1        ; the number of sections, less 1
        .bss  HALF,1        ; 8192 to round, or 0 to truncate
        .bss  FENCE,1       ; 6000h to clip, or 0 to wrap

        .text
START   SPM   0
        ROVM
        LDPK  6
        LARP  AR1
        LRLK  AR1,LINES
        ZAC
        RPTK  3*MOST+2
        SACL  *+            ; start from rest
        LARK  AR0,10        ; AR2's jump to the end of the next row

SAMPLE  IN    LINES,PA0
        LRLK  AR1,LINES+5   ; AR1 walks down the signals, from y[n-2]
        LRLK  AR2,COEF+4    ; AR2 walks down its words, from -a2
        LAR   AR3,LAST

SECTION LAC   HALF
        LT    *-,AR2
        MPY   *-,AR1        ; -a2 y[n-2]
        LTA   *-,AR2        ; the next section will delay y
        MPY   *-,AR1        ; -a1 y[n-1]
        MAR   *-            ; step over y[n]
        LTA   *-,AR2
        MPY   *-,AR1        ; b2 x[n-2]
        LTD   *-,AR2
        MPY   *-,AR1        ; b1 x[n-1]
        LTD   *,AR2
        MPY   *-            ; b0 x[n]
        MAR   *0+,AR1
        APAC
CLIP    SOVM
        ADDH  FENCE         ; push the sum against the top of ACC,
        SUBH  FENCE         ; and back;
        SUBH  FENCE         ; against the bottom,
        ADDH  FENCE         ; and back
        ROVM
        ADRK  3
        SACH  *,2           ; y[n], which is the next section's x[n]
        ADRK  5
        LARP  AR3
        BANZ  SECTION,*-,AR1

        SBRK  4             ; back to the last section's y[n-1]
        DMOV  *-
        DMOV  *
        OUT   *,PA1
        B     SAMPLE
