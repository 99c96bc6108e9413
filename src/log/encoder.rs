//! The columns of a row group to Parquet's bytes, on another thread where one is idle.

use std::sync::{Arc, Mutex, PoisonError};
use std::thread::{self, JoinHandle};

use arrow::array::ArrayRef;
use arrow::datatypes::{Field, Schema};
use parquet::arrow::ArrowWriter;
use parquet::arrow::arrow_writer::{ArrowColumnChunk, ArrowRowGroupWriterFactory, compute_leaves};
use parquet::errors::{ParquetError, Result};
use parquet::file::properties::WriterProperties;

/// Each with its column's place.
type Chunks = Vec<(usize, ArrowColumnChunk)>;

pub(super) struct Encoder {
    /// Whether a group is encoded by another thread, while the caller makes the next.
    pub is_overlapped: bool,
    work: Arc<Work>,
    helper: Option<JoinHandle<Result<Chunks>>>,
}

/// Each column is encoded alone when its group ends. A writer for every column at once, each with
/// its own codec, scatters the heap, and memory then creeps up over a long run.
struct Work {
    columns: Vec<(Field, ArrowRowGroupWriterFactory)>,
    /// The batches of each column that no thread has taken yet.
    waiting: Mutex<Vec<(usize, Vec<ArrayRef>)>>,
}

impl Encoder {
    pub fn new(fields: &[Field], properties: &WriterProperties) -> Result<Self> {
        let column = |field: &Field| {
            let alone = Arc::new(Schema::new(vec![field.clone()]));
            let writer = ArrowWriter::try_new(std::io::sink(), alone, Some(properties.clone()))?;
            Ok((field.clone(), writer.into_serialized_writer()?.1))
        };
        let columns = fields.iter().map(column).collect::<Result<_>>()?;
        let work = Arc::new(Work { columns, waiting: Mutex::default() });
        Ok(Self { is_overlapped: false, work, helper: None })
    }

    /// Takes the batches of each column. The group before must have been ended.
    pub fn begin(&mut self, columns: impl Iterator<Item = Vec<ArrayRef>>) -> Result<()> {
        self.work.with_waiting(|waiting| waiting.extend(columns.enumerate()));
        if self.is_overlapped {
            let work = self.work.clone();
            self.helper = Some(thread::Builder::new().spawn(move || work.encode())?);
        }
        Ok(())
    }

    /// Lends a hand with what is left of the group, and returns its columns. None without a group.
    pub fn end(&mut self) -> Result<Option<Vec<ArrowColumnChunk>>> {
        let mut chunks = self.work.encode()?;
        if let Some(helper) = self.helper.take() {
            let panicked = |_| ParquetError::General("internal fault: the encoder panicked".into());
            chunks.extend(helper.join().map_err(panicked)??);
        }
        chunks.sort_by_key(|(place, _)| *place);
        Ok((!chunks.is_empty()).then(|| chunks.into_iter().map(|(_, chunk)| chunk).collect()))
    }
}

impl Work {
    fn with_waiting<T>(&self, act: impl FnOnce(&mut Vec<(usize, Vec<ArrayRef>)>) -> T) -> T {
        act(&mut self.waiting.lock().unwrap_or_else(PoisonError::into_inner))
    }

    fn encode(&self) -> Result<Chunks> {
        let mut chunks = Vec::new();
        while let Some((place, batches)) = self.with_waiting(Vec::pop) {
            let (field, factory) = &self.columns[place];
            for mut column in factory.create_column_writers(0)? {
                for batch in &batches {
                    compute_leaves(field, batch)?.iter().try_for_each(|leaf| column.write(leaf))?;
                }
                chunks.push((place, column.close()?));
            }
        }
        Ok(chunks)
    }
}
