using System.CommandLine;
using System.Text;

namespace EmCluster.Cli.Commands;

internal sealed class InitCommand : CliCommand
{
    public override Command Build()
    {
        var kind = new Argument<string>("KIND") { Description = $"One of {Kinds}." };
        var output = new Option<string>("--output", "-o")
        {
            Description = "The file to write, which must not exist.",
            HelpName = "JOB.json",
            DefaultValueFactory = _ => "job.json",
        };
        var command = new Command("init", "Write a commented job to start from.") { kind, output };
        command.SetAction(parsed => Init(parsed.GetRequiredValue(kind), parsed.GetRequiredValue(output)));
        return command;
    }

    private static string Kinds => string.Join(", ", JobTemplate.All.Select(template => template.Kind));

    private static int Init(string kind, string path)
    {
        var template = JobTemplate.All.FirstOrDefault(template => template.Kind.Equals(kind, StringComparison.OrdinalIgnoreCase))
            ?? throw new InputException(kind, "there is no such kind of job", $"Use one of {Kinds}");
        if (string.IsNullOrWhiteSpace(path) || File.Exists(path))
        {
            var (place, cause) = File.Exists(path) ? (path, "this file exists already") : ("-o", "the name is empty");
            throw new InputException(place, cause, "Name a new file with -o");
        }

        StagedFiles.Write([], create =>
        {
            using var file = create(path);
            file.Write(Encoding.UTF8.GetBytes(template.Text + "\n"));
        });
        var supply = template.Needs is null ? "" : $" Name {template.Needs} in its \"data\".";
        Terminal.Note($"Wrote {path}.{supply} Then: emcluster check {path}, and emcluster run {path} -o results");
        return ExitStatus.Done;
    }
}
