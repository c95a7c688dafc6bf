; A radix-2 FFT by decimation in time, in place, halving at every stage.
; Port 0: N Q15 samples, each as its real part and then its imaginary part.
; Port 1: the DFT divided by N, in the same form. Keep each modulus below 1.
; Before running, store the twiddles in program memory from TABLE on:
; -cos(2 pi k / N) and -sin(2 pi k / N) in Q15, for k = 0 to N/2 - 1.

N       .set  256           ; a power of two, from 2 to 256
ROUND   .set  1             ; 1 rounds, and 0 truncates
ARRAY   .set  200h          ; 256 complex points fill blocks B0 and B1

NCOS    .usect "B2",1       ; the twiddle in use: minus its cosine,
NSIN    .usect "B2",1       ; and minus its sine
HALF    .usect "B2",1
SPAN    .usect "B2",1       ; rows from a butterfly's a to its b
GROUPS  .usect "B2",1       ; butterflies that share each twiddle
ENTRY   .usect "B2",1       ; the next twiddle's address
TOP     .usect "B2",1       ; the address of its first butterfly's a
TEMP    .usect "B2",1

        .text
START   SPM   0
        SSXM
        ROVM
        CNFD
        LDPK  0
        LACK  ROUND
        SACL  HALF

; ---- Read the samples into bit-reversed rows
BLOCK   LRLK  AR0,N         ; half the array's length in words
        LRLK  AR1,ARRAY
        LARK  AR3,N-1
        LARP  AR1
READ    IN    *+,PA0
        IN    *-,PA0
        MAR   *BR0+,AR3
        BANZ  READ,*-,AR1
        LACK  1
        SACL  SPAN
        LACK  N/2
        SACL  GROUPS

; ---- For each stage
STAGE   LAC   SPAN,2
        SUBK  1
        SACL  TEMP
        LAR   AR0,TEMP      ; from an imaginary part to the next butterfly
        LALK  TABLE
        SACL  ENTRY
        LALK  ARRAY
        SACL  TOP
        LAC   SPAN
        SUBK  1
        SACL  TEMP
        LAR   AR4,TEMP      ; a stage has SPAN different twiddles

; ---- For each twiddle
TWIDDLE LAC   ENTRY
        TBLR  NCOS
        ADDK  1
        TBLR  NSIN
        LAC   ENTRY
        ADD   GROUPS,1
        SACL  ENTRY
        LAR   AR1,TOP       ; AR1 points at a
        LAC   TOP
        ADD   SPAN,1
        SACL  TEMP
        LAR   AR2,TEMP      ; AR2 points at b
        LAC   GROUPS
        SUBK  1
        SACL  TEMP
        LAR   AR3,TEMP

; ---- For each butterfly: B = (a - W b)/2, rounded once, and A = a - B
FLY     LAC   *+,15,AR2     ; ar, lined up with the products
        ADD   HALF,15
        LT    *+
        MPY   NCOS
        LTA   *-            ; + NCOS br
        MPY   NSIN
        MPYA  NCOS          ; + NSIN bi, and NCOS bi waits in P
        LT    *             ; rescue br before it is overwritten
        SACH  *+,0,AR1      ; Br: the high word is half the sum
        LAC   *-,15,AR2     ; ai
        ADD   HALF,15
        MPYA  NSIN          ; + NCOS bi
        SPAC                ; - NSIN br
        SACH  *-,0,AR1      ; Bi
        LAC   *,0,AR2
        SUB   *+,0,AR1
        SACL  *+            ; Ar = ar - Br
        LAC   *,0,AR2
        SUB   *0+,0,AR1
        SACL  *0+,0,AR3     ; Ai = ai - Bi, and both pointers have moved on
        BANZ  FLY,*-,AR1

; ---- On to the next twiddle, or the next stage
        LAC   TOP
        ADDK  2
        SACL  TOP
        LARP  AR4
        BANZ  TWIDDLE,*-,AR1
        LAC   SPAN,1
        SACL  SPAN
        LAC   GROUPS
        SFR
        SACL  GROUPS
        BNZ   STAGE

; ---- Send the bins, which are in natural order
WRITE   LRLK  AR1,ARRAY
        RPTK  N-1
        OUT   *+,PA1
        RPTK  N-1
        OUT   *+,PA1
        B     BLOCK

TABLE   .word 0
