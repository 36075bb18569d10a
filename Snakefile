# The rules come with the installed library. Rules of your own can follow them here.
from tstubmodels import WORKFLOW


include: WORKFLOW


rule all:
    default_target: True
    input:
        rules.study.input,
