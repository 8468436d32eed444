using EmCluster.Formats;
using EmCluster.Simulations;
using EmCluster.Surveys;

namespace EmCluster.Jobs.Simulate;

/// <summary>Streams a simulation's results into its tables, a few thousand readings at a time.</summary>
internal sealed class ResultTables(Simulation simulation, Noise? noise, ISimulatedFields results, IResultFiles? files) : IDisposable
{
    private static readonly FieldSize NoNoise = new(double.NaN, double.NaN);

    private readonly Survey survey = simulation.Survey;
    private readonly bool withEz = simulation.Survey.UsedReceivers().Any(receiver => receiver.Location.Z is not null);
    private readonly List<TableWriter> open = [];
    private TableWriter? fields;
    private TableWriter? soundings;
    private TableWriter? anomalies;
    private TableWriter? coils;
    private TableWriter? corrections;
    private TableWriter? flags;
    private TableWriter? tippers;

    /// <summary>Only then does the flat earth differ from the real one by its ground alone.</summary>
    private bool HasOnlyTopography =>
        simulation.Earth is { HasTopography: true, HasBodies: false } earth && earth.Relief.All(shape => shape.InterfaceNumber == 0);

    /// <summary>Writes every table, showing each result to the tally and the sample on the way.</summary>
    public void Write(ErrorTally tally, ReportSample sample, CancellationToken cancel) =>
        Write(ReadingRange.All(survey), tally, sample, cancel);

    /// <summary>Writes the rows that come from some of the readings.</summary>
    public void Write(ReadingRange range, ErrorTally tally, ReportSample? sample, CancellationToken cancel)
    {
        fields = Open("fields.csv", ResultRows.FieldColumns(withEz, withErrors: noise is not null));
        anomalies = simulation.Earth.IsFlat ? null : Open("anomaly.csv", ResultRows.FieldColumns(withEz, withErrors: false));
        soundings = Open("soundings.csv", ResultRows.SoundingColumns);
        corrections = HasOnlyTopography ? Open("topographic-correction.csv", ResultRows.CorrectionColumns) : null;
        Read(range, tally, sample, writes: true, cancel);
        if (Impedances.Polarizations(survey) is var (a, b))
        {
            WriteTensors(range, a, b, cancel);
        }
    }

    /// <summary>Shows each result to the tally and the sample, and writes nothing.</summary>
    public void Review(ErrorTally tally, ReportSample sample, CancellationToken cancel) =>
        Read(ReadingRange.All(survey), tally, sample, writes: false, cancel);

    public void Dispose()
    {
        // Each is closed even if another's last write fails.
        if (open is [.., var last])
        {
            open.Remove(last);
            try
            {
                last.Dispose();
            }
            finally
            {
                Dispose();
            }
        }
    }

    private void Read(ReadingRange range, ErrorTally tally, ReportSample? sample, bool writes, CancellationToken cancel)
    {
        var buffer = new SimulatedField[ReadingRange.Batch];
        foreach (var (source, frequency, first, count) in range.Readings())
        {
            cancel.ThrowIfCancellationRequested();
            results.Read(source, frequency, first, buffer.AsSpan(0, count));
            sample?.Take(source, frequency, first, buffer.AsSpan(0, count));
            for (var i = 0; i < count; i++)
            {
                var row = Measure(source, frequency, first + i, buffer[i].Total);
                var isFlagged = tally.Add(frequency, row, buffer[i]);
                if (writes)
                {
                    WriteReading(row, buffer[i], isFlagged);
                }
            }
        }
    }

    private void WriteReading(in Measurement row, in SimulatedField result, bool isFlagged)
    {
        fields!.FieldRow(row, withEz);
        anomalies?.FieldRow(row with { Field = result.Anomaly, Deviation = null }, withEz);
        var sensed = Impedances.AsSensed(result.Total, row.Receiver);
        WriteScalar(row, sensed, result.Flat, yx: false);
        WriteScalar(row, sensed, result.Flat, yx: true);
        if (row.Source is MagneticDipole coil)
        {
            (coils ??= Open("coils.csv", ResultRows.CoilColumns)).CoilRow(row, new(simulation.Earth, coil, row.Receiver, row.Frequency));
        }

        if (isFlagged)
        {
            (flags ??= Open("flags.csv", ResultRows.FlagColumns)).Reading(row)
                .Text(ErrorTally.Word(result.Order)).Number(result.NumericalError).Number(result.OrderError).EndRow();
        }
    }

    private void WriteScalar(in Measurement row, in Field sensed, in Field flat, bool yx)
    {
        var exact = Impedances.Scalar(sensed, yx, simulation.Tolerance);
        if (!double.IsNaN(exact.Real))
        {
            var ratio = row.Deviation is { } deviation
                ? Impedances.Scalar(Impedances.AsSensed(row.Field, row.Receiver), yx, deviation)
                : new(exact, double.NaN);
            soundings!.SoundingRow(row, row.Source.Name, yx ? "yx" : "xy", ratio);
            corrections?.CorrectionRow(
                row, row.Source.Name, yx
                    ? "yx"
                    : "xy", Impedances.Scalar(Impedances.AsSensed(flat, row.Receiver), yx, simulation.Tolerance) / exact);
        }
    }

    private void WriteTensors(ReadingRange range, int a, int b, CancellationToken cancel)
    {
        tippers = Open("tippers.csv", ResultRows.TipperColumns);
        var ofA = new SimulatedField[ReadingRange.Batch];
        var ofB = new SimulatedField[ReadingRange.Batch];
        foreach (var (_, frequency, first, count) in range.Tensors(a))
        {
            cancel.ThrowIfCancellationRequested();
            results.Read(a, frequency, first, ofA.AsSpan(0, count));
            results.Read(b, frequency, first, ofB.AsSpan(0, count));
            for (var i = 0; i < count; i++)
            {
                var row = Measure(a, frequency, first + i, ofA[i].Total);
                WriteTensor(row, Measure(b, frequency, first + i, ofB[i].Total));
                if (corrections is not null)
                {
                    var real = Impedances.OffDiagonal(ofA[i].Total, ofB[i].Total, row.Receiver);
                    var flat = Impedances.OffDiagonal(ofA[i].Flat, ofB[i].Flat, row.Receiver);
                    corrections.CorrectionRow(row, null, "xy", flat.Xy / real.Xy);
                    corrections.CorrectionRow(row, null, "yx", flat.Yx / real.Yx);
                }
            }
        }
    }

    private void WriteTensor(in Measurement row, in Measurement other)
    {
        var (a, b) = (Sensed(row), Sensed(other));
        tippers!.TipperRow(row, Impedances.Transfer(a, b, field => field.H.Z, size => size.H));
        var (xx, xy) = Impedances.Transfer(a, b, field => field.E.X, size => size.E);
        var (yx, yy) = Impedances.Transfer(a, b, field => field.E.Y, size => size.E);
        foreach (var (component, element) in (ReadOnlySpan<(string, Ratio)>)[("xx", xx), ("xy", xy), ("yx", yx), ("yy", yy)])
        {
            // An element that vanishes by symmetry has no phase, and no logarithm to plot or invert.
            if (element.Value.Magnitude > 1e-10 * (xy.Value - yx.Value).Magnitude)
            {
                soundings!.SoundingRow(row, null, component, element);
            }
        }

        static FieldEstimate Sensed(in Measurement row) => new(Impedances.AsSensed(row.Field, row.Receiver), row.Deviation ?? NoNoise);
    }

    private Measurement Measure(int sourceIndex, int frequency, int receiverIndex, in Field field)
    {
        var source = survey.Sources[sourceIndex];
        var receiver = survey.ReceiversOf(source)[receiverIndex];
        var noisy = noise?.Measure(field, sourceIndex, frequency, receiverIndex);
        return new(
            source, receiver, survey.Frequencies[frequency], receiver.Location.On(simulation.Earth), noisy?.Value ?? field, noisy?.Error);
    }

    private TableWriter Open(string name, string[] columns)
    {
        open.Add(new(files!.Create(name), columns));
        return open[^1];
    }
}
