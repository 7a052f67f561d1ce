//! The command `completions`: the scripts of `clap_complete`, mended where they would offer the wrong words.

use clap::{Arg, Command, ValueEnum, ValueHint};
use clap_complete::Shell;

pub const EXAMPLES: &str = "\
Examples:
  source <(certrec completions bash)
  certrec completions zsh > ~/.zfunc/_certrec    # a folder in $fpath
  certrec completions fish > ~/.config/fish/completions/certrec.fish";

pub fn script(command: Command, shell: Shell) -> String {
    // Without a hint, a shell offers file names for a number or a name.
    let hinted = |flag: Arg| {
        let is_free = flag.get_action().takes_values() && flag.get_possible_values().is_empty();
        if is_free && flag.get_value_hint() == ValueHint::Unknown { flag.value_hint(ValueHint::Other) } else { flag }
    };
    let mut command = command.mut_subcommands(|subcommand| subcommand.mut_args(hinted));
    let mut script = Vec::new();
    clap_complete::generate(shell, &mut command, "certrec", &mut script);
    let script = String::from_utf8_lossy(&script).into_owned();
    match shell {
        // Where a file is due it would offer flags. Offering nothing leaves the word to bash, which offers files.
        Shell::Bash => script
            .replace("${COMP_CWORD} -eq 2 ", "${prev} == completions || ${prev} == help ")
            .replace("esac\n            COMPREPLY=( $(compgen -W \"${opts}\" -- \"${cur}\") )", "esac"),
        // It knows no values for an argument that is not a flag.
        Shell::Fish => {
            let shells: Vec<_> = Shell::value_variants().iter().map(Shell::to_string).collect();
            format!(
                "{script}complete -c certrec -n '__fish_seen_subcommand_from completions' -f -a '{}'\n",
                shells.join(" ")
            )
        }
        _ => script,
    }
}
