namespace EmCluster.Numerics;

/// <summary>Keeps the few values made last, each made once however many threads ask for it.</summary>
internal sealed class RecentValues<TKey, TValue>(int capacity, Func<TKey, TValue> make)
    where TKey : notnull
{
    private readonly OrderedDictionary<TKey, Lazy<TValue>> values = [];

    public TValue this[TKey key]
    {
        get
        {
            Lazy<TValue>? value;
            lock (values)
            {
                if (!values.TryGetValue(key, out value))
                {
                    if (values.Count == capacity)
                    {
                        values.RemoveAt(0);
                    }

                    values.Add(key, value = new(() => make(key)));
                }
            }

            return value.Value;
        }
    }
}
