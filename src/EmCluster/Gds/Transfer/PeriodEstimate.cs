using System.Numerics;
using EmCluster.Surveys;

namespace EmCluster.Gds;

/// <summary>Matches the stations' windows at one period, and splits each into its normal and anomalous fields.</summary>
internal sealed class PeriodEstimate
{
    private readonly SortedDictionary<long, WindowAmplitude?[]> waiting = [];
    private readonly IReadOnlyList<Magnetogram> records;
    private readonly double period;
    private readonly NormalField normal;
    private readonly ArrayFit? plane;
    private readonly StationEstimate[] stations;
    private double logScaleSum;
    private int scales;

    public PeriodEstimate(IReadOnlyList<Magnetogram> records, double period, NormalField normal, int inputs)
    {
        (this.records, this.period, this.normal) = (records, period, normal);
        plane = normal == NormalField.Array ? new([.. records.Select(record => record.Place!.Value)]) : null;
        stations = [.. records.Select(_ => new StationEstimate(firstOutput: normal == NormalField.None ? 2 : 0, inputs))];
    }

    public WindowTransform TransformOf(int station) => new(period, records[station].Interval, (window, field) =>
    {
        waiting.TryAdd(window, new WindowAmplitude?[records.Count]);
        waiting[window][station] = field;
    });

    /// <summary>Uses the windows that no station can still add to, once all have been read up to a time.</summary>
    public void Advance(double time)
    {
        var hops = time / (WindowTransform.PeriodsPerHop * period);
        foreach (var (window, amplitudes) in waiting.TakeWhile(entry => entry.Key + 3 < hops).ToList())
        {
            waiting.Remove(window);
            var fields = Sound(amplitudes);
            if (plane is null)
            {
                AddEach(fields);
            }
            else if (Array.TrueForAll(fields, field => field is not null))
            {
                AddAcross(plane, Array.ConvertAll(fields, field => field!.Value));
            }
        }
    }

    public ArrayResponse Finish()
    {
        Advance(double.PositiveInfinity);
        var functions = records.Zip(stations, (record, station) => station.Finish(record.Station, period));
        return new(period, [.. functions.Skip(normal == NormalField.Reference ? 1 : 0)], Math.Exp(logScaleSum / scales));
    }

    /// <summary>
    /// The fields, less those of stuck sensors. A field along one line or with no z is the source's own if all stations show it, and
    /// a reference that was computed may have no z.
    /// </summary>
    private FieldVector?[] Sound(WindowAmplitude?[] amplitudes)
    {
        var isSourceLinear = normal != NormalField.None && Array.TrueForAll(amplitudes, own => own?.IsLinear == true);
        var isSourceLevel = normal != NormalField.None && Array.TrueForAll(amplitudes, own => own?.LacksZ == true);
        bool IsSound(WindowAmplitude own, int station) =>
            (!own.IsLinear || isSourceLinear) && (!own.LacksZ || isSourceLevel || (station == 0 && normal == NormalField.Reference));
        return [.. amplitudes.Select((own, station) => own is { } known && IsSound(known, station) ? known.Field : (FieldVector?)null)];
    }

    private void AddEach(FieldVector?[] fields)
    {
        for (var i = 0; i < fields.Length; i++)
        {
            if (normal == NormalField.None && fields[i] is { } own)
            {
                stations[i].Add(own, own);
            }
            else if (i > 0 && fields[i] is { } total && fields[0] is { } reference)
            {
                stations[i].Add(reference, total - reference);
            }
        }
    }

    private void AddAcross(ArrayFit fit, FieldVector[] fields)
    {
        Complex[] x = [.. fields.Select(f => f.X)], y = [.. fields.Select(f => f.Y)], z = [.. fields.Select(f => f.Z)];
        var mean = 1.0 / fields.Length * fields.Aggregate((sum, field) => sum + field);
        var divergence = fit.Remove(x).North + fit.Remove(y).East;
        fit.Remove(z);

        // The plane holds some of the anomaly. With one input for all, that only scales the currents; it does not distort them.
        for (var i = 0; i < fields.Length; i++)
        {
            stations[i].Add(mean, new(x[i], y[i], z[i]));
        }

        // Stinson eq. 3.1.25, whose squares are of complex numbers. The geometric mean over windows tames its long tail.
        var logScale = Math.Log(Math.Tau * Math.Sqrt((mean.X * mean.X + mean.Y * mean.Y).Magnitude) / divergence.Magnitude);
        (logScaleSum, scales) = double.IsFinite(logScale) ? (logScaleSum + logScale, scales + 1) : (logScaleSum, scales);
    }
}
