using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using EmCluster.Numerics;
using EmCluster.Surveys;

namespace EmCluster.Lateral.Elements.Sensitivity;

/// <summary>For each frequency and each wanted component, its value and then its derivative by each parameter.</summary>
internal sealed class DerivativeTable
{
    private readonly Discretisation method;
    private readonly int[] starts;
    private readonly int perFrequency;

    public DerivativeTable(Discretisation method, Dictionary<int, int> rows, int parameters)
    {
        this.method = method;
        starts = [.. Enumerable.Range(0, 6 * method.Layout.Readings.Length)
            .Select(component => rows.GetValueOrDefault(component, -1) * (1 + parameters))];
        perFrequency = rows.Count * (1 + parameters);
        Entries = new Complex[method.Domain.Frequencies.Length * perFrequency];
    }

    public Complex[] Entries { get; }

    public void AddValue(int component, ComplexVector lanes) => method.Add(lanes, Entries.AsSpan(starts[component]), perFrequency);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void AddDerivative(int component, int parameter, ComplexVector lanes) =>
        method.Add(lanes, Entries.AsSpan(starts[component] + 1 + parameter), perFrequency);

    /// <summary>Adds the values from each reading's field at each frequency in turn.</summary>
    public void AddFields(Field[] fields)
    {
        var components = MemoryMarshal.Cast<Field, Complex>(fields.AsSpan());
        for (var i = 0; i < components.Length; i++)
        {
            var (frequency, component) = Math.DivRem(i, starts.Length);
            if (starts[component] >= 0)
            {
                Entries[frequency * perFrequency + starts[component]] += components[i];
            }
        }
    }
}
