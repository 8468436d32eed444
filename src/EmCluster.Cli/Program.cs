using System.CommandLine;
using System.CommandLine.Invocation;
using EmCluster;
using EmCluster.Cli;
using EmCluster.Client;

var root = new Command("emcluster", "Simulates and inverts electromagnetic soundings of the earth, on a laptop or a cluster.")
{
    new System.CommandLine.Help.HelpOption(),
    new VersionOption(),
};
foreach (var command in CliCommand.All)
{
    root.Add(command.Build());
}

var parsed = root.Parse(args, new ParserConfiguration { ResponseFileTokenReplacer = null });
if (parsed.Action is ParseErrorAction)
{
    return Usage.Refuse(parsed);
}

// A command that takes no cancellation token is left to be ended by the signal itself.
using var interruption = parsed.Action is AsynchronousCommandLineAction ? new Interruption() : null;
try
{
    var configuration = new InvocationConfiguration { EnableDefaultExceptionHandler = false, ProcessTerminationTimeout = null };
    return await parsed.InvokeAsync(configuration, interruption?.Token ?? default);
}
catch (InputException error)
{
    return Terminal.Fail(error.Message, ExitStatus.BadInput);
}
catch (ClusterException error)
{
    var badInput = (int)error.Status is 400 or 404 or 413 or 422;
    return Terminal.Fail(error.Message, badInput ? ExitStatus.BadInput : ExitStatus.Failed);
}
catch (OperationCanceledException) when (interruption is { Token.IsCancellationRequested: true })
{
    return ExitStatus.Failed;
}
catch (Exception error) when (error is IOException or UnauthorizedAccessException)
{
    return Terminal.Fail(error.Message, ExitStatus.Failed);
}
catch (OutOfMemoryException)
{
    return Terminal.Fail("There is not enough memory for this job. Split it, or run it with more.", ExitStatus.Failed);
}
catch (Exception error)
{
    return Terminal.Fail(
        $"EmCluster has a fault; please report it with the job and these lines.{Environment.NewLine}{error}", ExitStatus.Failed);
}
