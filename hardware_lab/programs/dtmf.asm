; A DTMF receiver: eight Goertzel filters, three tests, and a debouncer.
; Port 0: Q15 samples at 8 kHz. Port 1: the ASCII code of each key, once.
; Port 2: after each block, the eight powers and the energy.

N       .set  205           ; samples in a block
SHIFT   .set  8             ; the input is divided by 2 to this power
FLOOR   .set  4             ; the least power of a tone
PURITY  .set  7872          ; 128 N times the least purity, here 0.3

        .bss  V,16          ; v[n-1], v[n-2] of each tone, the last tone first
        .bss  COEF,8
        .bss  POWER,8
        .bss  ENERGY,2      ; 64 times the sum of squares: high word, low word
        .bss  X,1
        .bss  ONE,1
        .bss  TEMP,1
        .bss  BEST,1        ; what PEAK finds: the largest of four powers,
        .bss  PLACE,1       ; and how many of the four come after it
        .bss  ROW,1
        .bss  KEY,1         ; this block's verdict, or 0 for no key
        .bss  LAST,1        ; the previous block's
        .bss  HELD,1        ; the last verdict that came twice in a row

        .text
START   SPM   0
        SSXM
        ROVM                ; partial sums may wrap, as long as the total fits
        LDPK  6
        LACK  1
        SACL  ONE
        ZAC
        SACL  LAST
        SACL  HELD
        LARP  AR1
        LRLK  AR1,COEF
        RPTK  7
        BLKP  TONES,*+

BLOCK   ZAC                 ; every block starts from rest
        SACL  ENERGY
        SACL  ENERGY+1
        LRLK  AR1,V
        RPTK  15
        SACL  *+
        LRLK  AR4,N-1

; ---- For each sample: the energy, and a new state for each filter
SAMPLE  IN    X,PA0
        LT    X
        MPY   X
        SPH   TEMP          ; x squared, in Q14
        ZALH  ENERGY
        ADDS  ENERGY+1
        ADD   TEMP,8
        SACH  ENERGY
        SACL  ENERGY+1
        LRLK  AR1,V+15
        LRLK  AR2,COEF
        LARK  AR3,7
TONE    LAC   X,14-SHIFT    ; the scaled input, with 14 bits below the step
        ADD   ONE,13        ; half a step, to round
        SUB   *-,14         ; - v[n-2]
        LT    *,AR2
        MPY   *+,AR1        ; c v[n-1]
        LTD   *             ; add that, and let v[n-1] become v[n-2]
        SACH  *-,2,AR3      ; v[n]
        BANZ  TONE,*-,AR1
        LARP  AR4
        BANZ  SAMPLE,*-,AR1

; ---- For each block: the powers, from the last two states p and q
FINISH  LRLK  AR1,V+14
        LRLK  AR2,COEF
        LRLK  AR5,POWER
        LARK  AR3,7
SQUARE  LT    *,AR2
        MPY   *+,AR1
        PAC
        SACH  TEMP,1        ; c p / 2, which fits a word where c p may not
        SQRA  *+            ; p p; what this adds to ACC is not used
        LTP   *
        MPY   *             ; q q
        MPYA  TEMP
        SPAC
        SPAC                ; p p + q q - c p q
        SBRK  3
        LARP  AR5
        SACH  *,2
        OUT   *+,PA2,AR3
        BANZ  SQUARE,*-,AR1
        OUT   ENERGY,PA2

; ---- The strongest row and column, and the three tests
DECIDE  LRLK  AR1,POWER
        CALL  PEAK
        LAC   BEST
        SACL  ROW
        LAC   PLACE,2
        SACL  KEY
        CALL  PEAK          ; BEST is now the column's power
        LAC   ROW           ; level: both reach the floor
        SUBK  FLOOR
        BLZ   NONE
        LAC   BEST
        SUBK  FLOOR
        BLZ   NONE
        LAC   ROW,3         ; balance: neither is over 8 times the other
        SUB   BEST
        BLZ   NONE
        LAC   BEST,3
        SUB   ROW
        BLZ   NONE
        LALK  PURITY        ; purity: the two hold enough of the energy
        SACL  TEMP
        LT    TEMP
        MPY   ENERGY
        LAC   ROW,14
        ADD   BEST,14
        SPAC
        BLZ   NONE
        LALK  KEYS+15       ; PLACE counts from the end, so look up backward
        SUB   KEY
        SUB   PLACE
        TBLR  KEY
        B     STEADY
NONE    ZAC
        SACL  KEY

; ---- Believe a verdict that comes twice in a row, and report a new key
STEADY  LAC   KEY
        SUB   LAST
        DMOV  KEY           ; KEY becomes LAST
        BNZ   BLOCK
        LAC   KEY
        SUB   HELD
        BZ    BLOCK
        LAC   KEY
        SACL  HELD
        BZ    BLOCK
        OUT   KEY,PA1
        B     BLOCK

; ---- The largest of the four words at AR1; the first of them in a tie
PEAK    LALK  -32768
        SACL  BEST
        LARK  AR3,3
        SAR   AR3,PLACE
TRY     LAC   *
        SUB   BEST
        BLEZ  NEXT
        LAC   *
        SACL  BEST
        SAR   AR3,PLACE
NEXT    MAR   *+,AR3
        BANZ  TRY,*-,AR1
        RET

; c = 2 cos(2 pi f / 8000) in Q14
TONES   .word 27980,26956,25701,24219   ; 697, 770, 852 and 941 Hz
        .word 19073,16325,13085,9315    ; 1209, 1336, 1477 and 1633 Hz
KEYS    .word '1','2','3','A','4','5','6','B'
        .word '7','8','9','C','*','0','#','D'
