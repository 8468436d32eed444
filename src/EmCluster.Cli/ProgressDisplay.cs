using System.Diagnostics;
using EmCluster.Silo.Hosting;
using Spectre.Console;

namespace EmCluster.Cli;

/// <summary>Shows the progress of work that proves to be long: a bar on a terminal, and a line for each tenth in a log.</summary>
internal sealed class ProgressDisplay : IRunObserver, IAsyncDisposable
{
    private static readonly TimeSpan Long = TimeSpan.FromSeconds(2);

    private readonly Stopwatch running = Stopwatch.StartNew();
    private Task? bar;
    private double progress;
    private int tenthsShown;
    private volatile bool ended;

    public void Resumed() => Terminal.Note("Resuming from the checkpoint of an earlier run.");

    public void Report(double value)
    {
        progress = value;
        if (running.Elapsed < Long)
        {
            return;
        }

        if (!Console.IsErrorRedirected)
        {
            bar ??= Task.Run(DrawAsync);
        }
        else if (value < 1 && (int)(value * 10) > tenthsShown)
        {
            tenthsShown = (int)(value * 10);
            Terminal.Note($"{value * 100:0} % after {running.Elapsed.TotalSeconds:0} s");
        }
    }

    public async ValueTask DisposeAsync()
    {
        ended = true;
        await (bar ?? Task.CompletedTask);
    }

    private Task DrawAsync() =>
        AnsiConsole.Create(new() { Out = new AnsiConsoleOutput(Console.Error), Interactive = InteractionSupport.Yes })
        .Progress()
        .AutoClear(true)
        .Columns(new ProgressBarColumn(), new PercentageColumn(), new RemainingTimeColumn())
        .StartAsync(async context =>
        {
            var task = context.AddTask("job", maxValue: 1);
            while (!ended)
            {
                task.Value = progress;
                await Task.Delay(50);
            }
        });
}
