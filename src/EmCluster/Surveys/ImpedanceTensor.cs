using System.Collections.Immutable;
using System.Numerics;

namespace EmCluster.Surveys;

/// <summary>The values of a station that share a source, a frequency and a frame. Any of them may be absent.</summary>
internal sealed class ImpedanceTensor
{
    private readonly SoundingValue?[] elements = new SoundingValue?[Enum.GetValues<ImpedanceComponent>().Length];

    private ImpedanceTensor(SoundingValue first) => (Source, Frequency, Rotation) = (first.Source, first.Frequency, first.Rotation);

    /// <summary>The four elements, row by row.</summary>
    public static ImmutableArray<ImpedanceComponent> Components { get; } =
        [ImpedanceComponent.Xx, ImpedanceComponent.Xy, ImpedanceComponent.Yx, ImpedanceComponent.Yy];

    public string? Source { get; }

    public double Frequency { get; }

    /// <summary>As <see cref="SoundingValue.Rotation"/>.</summary>
    public double Rotation { get; }

    /// <summary>Whether all four elements are known in size and phase.</summary>
    public bool IsFull => Components.All(component => this[component]?.Impedance is not null);

    public SoundingValue? this[ImpedanceComponent component] => elements[(int)component];

    /// <summary>Gathers values in their order. A frequency that was measured twice gives two tensors.</summary>
    public static List<ImpedanceTensor> Gather(IEnumerable<SoundingValue> values)
    {
        List<ImpedanceTensor> tensors = [];
        foreach (var alike in values.GroupBy(value => (value.Source, value.Frequency, value.Rotation)))
        {
            var first = tensors.Count;
            foreach (var (repeat, value) in alike.GroupBy(value => value.Component).SelectMany(repeats => repeats.Index()))
            {
                if (first + repeat == tensors.Count)
                {
                    tensors.Add(new(value));
                }

                tensors[first + repeat].elements[(int)value.Component] = value;
            }
        }

        return tensors;
    }

    /// <summary>
    /// The elements in axes that are turned by an angle in degrees, R·Z·Rᵀ, with errors taken as independent. Through right angles
    /// any element can be turned; through others, none unless the tensor is full. A determinant alone gives a layered earth's.
    /// </summary>
    public List<SoundingValue> Turned(double angle)
    {
        if (this[ImpedanceComponent.Det] is { } only && Components.All(component => this[component] is null))
        {
            var xy = only with { Component = ImpedanceComponent.Xy };
            return [xy, xy with { Component = ImpedanceComponent.Yx, Phase = xy.Phase + 180 }];
        }

        // Files round their azimuths to a hundredth of a degree or so.
        var quarters = Math.Round(angle / 90);
        var (sin, cos) = double.SinCosPi(Math.Abs(angle - 90 * quarters) < 0.05 ? quarters / 2 : angle / 180);
        double[,] turn = { { cos, sin }, { -sin, cos } };
        List<SoundingValue> turned = [];
        foreach (var (index, component) in Components.Index())
        {
            var terms = Components.Select((other, k) => (Weight: turn[index / 2, k / 2] * turn[index % 2, k % 2], Value: this[other]))
                .Where(term => term.Weight != 0).ToList();
            if (terms is [(var sign, { } same)])
            {
                turned.Add(same with { Component = component, Phase = same.Phase + (sign < 0 ? 180 : 0), Rotation = 0 });
            }
            else if (Uncertain.Sum([.. terms.Select(term => (term.Weight, term.Value?.Impedance, term.Value?.ImpedanceError))])
                is ({ } sum, var error) && sum != 0)
            {
                turned.Add(SoundingValue.FromImpedance(Frequency, component, sum, error) with { Source = Source });
            }
        }

        return turned;
    }

    /// <summary>
    /// √(Zxx Zyy − Zxy Zyx), the root on the side of Zxy − Zyx, with its error for independent elements. An absent diagonal counts
    /// as zero. Null without both Zxy and Zyx.
    /// </summary>
    public SoundingValue? Determinant()
    {
        if (this[ImpedanceComponent.Xy]?.Impedance is not { } xy || this[ImpedanceComponent.Yx]?.Impedance is not { } yx)
        {
            return this[ImpedanceComponent.Det];
        }

        var (xx, yy) = (this[ImpedanceComponent.Xx]?.Impedance ?? 0, this[ImpedanceComponent.Yy]?.Impedance ?? 0);
        var root = Complex.Sqrt(xx * yy - xy * yx);
        root = (root * Complex.Conjugate(xy - yx)).Real < 0 ? -root : root;
        var (_, error) = Uncertain.Sum([
            (yy.Magnitude, 0, this[ImpedanceComponent.Xx]?.ImpedanceError ?? 0),
            (yx.Magnitude, 0, this[ImpedanceComponent.Xy]?.ImpedanceError),
            (xy.Magnitude, 0, this[ImpedanceComponent.Yx]?.ImpedanceError),
            (xx.Magnitude, 0, this[ImpedanceComponent.Yy]?.ImpedanceError ?? 0)]);
        return root == 0
            ? null
            : SoundingValue.FromImpedance(Frequency, ImpedanceComponent.Det, root, error / (2 * root.Magnitude)) with { Source = Source };
    }
}
