from pathlib import Path

from rewrite.shell.loader import MAX_NESTED_FILES
from support.transcripts import Transcript


def write(**files):
    for name, text in files.items():
        path = Path(f"{name.replace('__', '/')}.maude")
        path.parent.mkdir(exist_ok=True)
        path.write_text(text)


def test_a_file_looks_for_others_beside_itself(shell):
    write(models__a="load b\nred 1 .\neof\nred 2 .", models__b="red 0 .", b="red 9 .")
    assert shell.output("load models/a\nload b").split()[2::3] == ["0", "1", "9"]
    assert shell.output("cd models\nload b") == "result Zero: 0\n"


def test_a_cycle_is_named_and_both_files_still_run(shell):
    write(a="load b\nred 1 .", b="load a\nred 2 .")
    printed = shell.error("load a")
    assert "b.maude:1:1: these files load each other: a.maude -> b.maude -> a.maude" in printed
    assert printed.count("result") == 2


def test_sload_breaks_a_cycle_and_notices_a_change(shell):
    write(a="sload b\nred 1 .", b="sload a\nred 2 .")
    assert shell.output("sload a\nsload a").count("result") == 2
    write(a="red 3 .")
    assert shell.output("sload a") == "result NzNat: 3\n"


def test_nesting_has_a_limit(shell):
    write(**{f"f{n}": f"load f{n + 1}" for n in range(MAX_NESTED_FILES + 2)})
    assert f"nested over the limit of {MAX_NESTED_FILES}" in shell.error("load f0")


def test_files_that_cannot_be_run(shell):
    write(models__garden="", binary="a\0b and so on, as in a program")
    assert "did you mean garden?" in shell.error("load models/gardn")
    assert "models is a directory" in shell.error("load models")
    assert "not a text file" in shell.error("load binary")
    assert "no file" in shell.error("load " + "x" * 5000)


def test_reload_runs_the_outermost_file_and_updates_its_importers(shell):
    module = "fmod BASE is pr NAT . op n : -> Nat . eq n = {} . endfm"
    write(main="load base", base=module.format(1))
    shell.output("load main\nload model-checker\nfmod USER is pr BASE . endfm")
    write(base=module.format(2))
    assert shell.output("reload\nred in USER : n .") == "result NzNat: 2\n"


def test_a_module_that_is_mended_works_after_reload(shell):
    write(a="fmod A is sort S . op a : -> T . endfm")
    shell.error("load a")
    assert "A has errors" in shell.error("red a .")
    write(a="fmod A is sort T . op a : -> T . endfm")
    assert shell.output("reload\nred a .") == "result T: a\n"


def test_a_stray_term_that_starts_with_q_does_not_end_the_session():
    output = Transcript().error("q ; r .\nred 1 + 1 .")
    assert "takes no argument" in output and "result NzNat: 2" in output


def test_a_refusal_is_reported_once_for_each_input(shell):
    write(
        io="load file\nmod A is pr FILE . endm\nmod B is pr A . endm\nred 1 .\nerew 1 .\nload more",
        more="red in B : 1 .\nred in NAT : 1 + 1 .\nred in NAT : 1 +",
    )
    printed = shell.error("load io")
    assert printed.count("Error:") == 2 and "a period is missing" in printed
    assert "5 more modules or commands were skipped for the same reason: external" in printed
    assert "result NzNat: 2" in printed
    assert "FILE belongs to external objects" in shell.error("red in A : 1 .")


def test_full_maude_is_not_started(shell):
    text = "load full-maude\n(red in NAT : 1 + 1 .)"
    assert "Full Maude is not started" in shell.output(text)
    parts = "fmod PART is sort P . endfm mod L is pr LOOP-MODE . endm\nloop init ."
    write(**{"full-maude": parts})
    assert "result NzNat: 2" in shell.output(text + " fmod M is pr PART . endfm")


def test_a_command_after_a_refused_module_does_not_run_in_the_one_before(shell):
    printed = shell.error("select NAT .\n(tmod T is sort S . endtm)\n(red 1 + 1 .)")
    assert printed.count("Error:") == 1 and "result" not in printed


def test_without_advisories_a_difference_from_maude_is_still_told(shell):
    printed = shell.output("set show advisories off . red in META-LEVEL : upEqs('BOOL, true) .")
    assert "not Maude's" in printed and "Warning" not in shell.output("red in RAT : 1 / 0 .")


def test_a_name_in_a_model_does_not_make_advice_a_deviation(shell):
    model = "fmod M is sort S . ops a b : -> S . op Maude : S -> S . eq Maude(a) = a . endfm"
    assert "Warning" in shell.output(f"{model} red Maude(b) .")
    assert "Warning" not in shell.output("set show advisories off . red Maude(b) .")
