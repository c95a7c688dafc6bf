"""Biosignals: heartbeats, heart sounds, EEG and ECG compression. For teaching, and never for diagnosis."""

from dsplab.bio._coded import Coded, prd
from dsplab.bio._ecg import score_beats
from dsplab.bio._eeg import eeg_rhythm, match_template
from dsplab.bio._heart_sounds import heart_sound_envelope, heart_sounds, murmur_levels
from dsplab.bio._huffman import huffman_code
from dsplab.bio._pan_tompkins import derivative_qrs, pan_tompkins
from dsplab.bio._qrs import detect_qrs
from dsplab.bio._redundancy_coders import dpcm, huffman, klt
from dsplab.bio._shape_coders import aztec, cortes, fan, turning_point

__all__ = [
    "Coded",
    "aztec",
    "cortes",
    "derivative_qrs",
    "detect_qrs",
    "dpcm",
    "eeg_rhythm",
    "fan",
    "heart_sound_envelope",
    "heart_sounds",
    "huffman",
    "huffman_code",
    "klt",
    "match_template",
    "murmur_levels",
    "pan_tompkins",
    "prd",
    "score_beats",
    "turning_point",
]
